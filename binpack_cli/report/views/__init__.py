"""Results become tables and sentences, in one file for each subject."""
