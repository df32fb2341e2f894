"""What an elaboration knows as it goes."""
