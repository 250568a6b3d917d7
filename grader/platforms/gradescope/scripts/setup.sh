#!/usr/bin/env bash
# Installs what marking needs beside the code, leaving the Python of Gradescope's harness as it is.
set -euo pipefail
source_folder="${AUTOGRADER_ROOT:-/autograder}/source"

if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))'; then
  echo "Keelmark needs Python 3.10 or newer. Choose Ubuntu 22.04 or later as the base image." >&2
  exit 1
fi
if ! python3 -m pip --version; then
  apt-get update
  apt-get install -y python3-pip
fi
python3 -m pip install --quiet --upgrade --target "$source_folder/libraries" \
  --requirement "$source_folder/requirements.txt"

# Better to fail now than on a student's upload.
PYTHONPATH="$source_folder/code:$source_folder/libraries" python3 -c \
  'import bs4, numpy, PIL.Image, xlrd, grader.platforms.gradescope.autograder'
