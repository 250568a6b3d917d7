"""The instructor's app. It keeps nothing but the files that the commands read and write."""
