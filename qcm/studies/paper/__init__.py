"""The paper's own calculations: its chain of stages at each energy, and its figures' numbers."""
