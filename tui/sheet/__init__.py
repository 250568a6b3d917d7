"""The worksheet that practice and exams share. It knows the question, and never the key."""
