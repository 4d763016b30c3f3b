from qcm.base.paths import BUNDLE
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import load_config


def campaign(**overrides):
    return Campaign(BUNDLE, load_config(BUNDLE, None, overrides))
