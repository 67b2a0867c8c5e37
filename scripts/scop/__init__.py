"""The sensitivity benchmark: searches among protein domains whose relatives are known."""
