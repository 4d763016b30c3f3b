"""The number F of queues that give each outcome, and the moments of N_B̄ (the paper's Secs. 2-4).

Start with `generating`, which has F's generating function. From it `closed_form` takes F as an
exact integer, `distribution` takes P(N_B̄) at any size, and `moments` takes the moments of N_B̄
that the Taylor route uses. `table` derives those moments a second way, from tabulated P(N_B̄).
"""
