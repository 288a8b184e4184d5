"""Memory and time on graphs of up to a billion edges."""
