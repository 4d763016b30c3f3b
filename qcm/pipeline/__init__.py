"""What the workflow needs besides its rules: the config, the plan of a run, and the jobs' frame.

Start with `config`, which reads the config, and `campaign`, which checks all that it asks for.
`params` turns the campaign into each rule's params, and a script gets those through `job`. `ending`
and `results_page` report on a finished run. Nothing here imports Snakemake.
"""
