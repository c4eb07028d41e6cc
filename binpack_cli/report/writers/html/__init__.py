"""One HTML file that holds all that it needs, and makes no request."""
