"""`qcm explore`: a local page on which one moves a setting and sees the result."""
