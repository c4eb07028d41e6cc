"""Files of bare numbers, whose meaning follows from their arrangement."""
