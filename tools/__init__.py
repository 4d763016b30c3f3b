"""What only the checkout's Makefile runs."""
