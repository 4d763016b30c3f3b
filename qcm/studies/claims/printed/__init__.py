"""The paper's formulas exactly as it prints them, so that a verdict can test each."""
