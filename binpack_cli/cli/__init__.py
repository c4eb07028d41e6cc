"""One file a command: parse options, call down, print."""
