"""Results as tables, CSV, JSON and plots. Nothing is computed here that a library user would want."""
