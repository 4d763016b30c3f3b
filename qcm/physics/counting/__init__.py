"""How many queues give each outcome: F and the moments of N_B̄ (Secs. 2 to 4 of the paper)."""
