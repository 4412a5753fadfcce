#!/bin/sh
# On a Mac, a double-click on this file puts the add-in into Excel.
cd "$(dirname "$0")" || exit 1
for python in python3 /usr/local/bin/python3 /opt/homebrew/bin/python3 \
    /Library/Frameworks/Python.framework/Versions/Current/bin/python3; do
    # Apple's own is too old, and would only offer to install its developer tools.
    [ "$(uname)" = Darwin ] && [ "$(command -v "$python")" = /usr/bin/python3 ] && continue
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        exec "$python" run.py install
    fi
done
echo "Job Rotation needs Python 3.11 or later. Get it from https://www.python.org/downloads/"
echo "Then double-click Install.command again."
exit 1
