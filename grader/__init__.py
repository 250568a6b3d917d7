"""Reading answers, marking them, and running exams."""
