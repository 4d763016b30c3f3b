"""Extended precision and power series. No physics."""
