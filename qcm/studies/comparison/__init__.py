"""The model beside STAR's yields and cumulants, with nothing fitted to the cumulants."""
