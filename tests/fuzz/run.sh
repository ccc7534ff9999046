#!/usr/bin/env bash
# Fuzzes for SECONDS (default 900) under a memory cap, starting from the session files and the earlier findings.
# Findings are written to tests/fuzz/artifacts/.
set -euo pipefail
cd "$(dirname "$0")/../.."
mkdir -p tests/fuzz/corpus
cargo +nightly fuzz run --fuzz-dir tests/fuzz --sanitizer none --release statements \
    tests/fuzz/corpus sessions tests/regressions -- \
    -max_total_time="${1:-900}" -max_len=300 -timeout=20 -rss_limit_mb=2048 -dict=tests/fuzz/words.dict \
    -fork=1 -ignore_crashes=1 -ignore_timeouts=1 -ignore_ooms=1
