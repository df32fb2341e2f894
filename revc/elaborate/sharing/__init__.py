"""One routine for the calls and passes that are alike."""
