# Sourced by the checks that need no speed: the linters and scripts/check-installs. They share the
# dependencies in one folder, and never wait for the lock on the tests' folder.
export CARGO_TARGET_DIR=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/target/unoptimised
export CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_OPT_LEVEL=0
# A packaged crate has lost the workspace's profile, and would build every dependency again.
export CARGO_PROFILE_DEV_DEBUG=false
