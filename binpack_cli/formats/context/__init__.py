"""What every step of a reading shares: the options of the user, and the account of what was done."""
