#!/usr/bin/env bash
# Link the qcm that started the workflow into the jobs' environment.
set -euo pipefail
packages=$("$CONDA_PREFIX/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
ln -s "$QCM_PACKAGE" "$packages/qcm"
