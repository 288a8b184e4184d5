"""The criteria that other programs specialise in, beside those programs."""
