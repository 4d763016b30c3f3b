"""`qcm explore`: a local page on which one moves a setting and sees the result.

Start with `state`, which is what the user has chosen. `scene` turns it into `questions` for
`qcm predict`, and lays `star_points` beside the answers. `page`, `controls` and `panels` draw them.
"""
