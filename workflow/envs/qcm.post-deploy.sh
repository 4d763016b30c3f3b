#!/usr/bin/env bash
# Several checkouts can share this environment, so it gets no qcm of its own. It gets a module
# that loads the qcm which started the workflow.
set -euo pipefail
packages=$("$CONDA_PREFIX/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
cat > "$packages/qcm.py" <<'END'
import os
import sys
from importlib.util import module_from_spec, spec_from_file_location

spec = spec_from_file_location("qcm", os.path.join(os.environ["QCM_PACKAGE"], "__init__.py"))
sys.modules["qcm"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["qcm"])
END
