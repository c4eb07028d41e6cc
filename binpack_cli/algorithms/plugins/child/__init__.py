"""The code that runs in the child process of a user's Python function. `../loaded_function.py` talks to it."""
