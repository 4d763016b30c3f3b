"""The figures of the fitted models."""
