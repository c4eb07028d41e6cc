"""Tables and rows become a format. A writer knows of no subject."""
