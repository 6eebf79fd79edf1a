# Functions for the checks that build a changed copy of the project.

# Copies the project to a temporary folder, and enters it. So Cargo.toml and Cargo.lock stay as they
# are. The argument names a folder in target/, which keeps the build for the next run.
enter_copy() {
    export CARGO_TARGET_DIR=$PWD/target/$1
    copy=$(mktemp -d)
    trap 'rm -rf "$copy"' EXIT
    cp -r src tests benches examples docs README.md Cargo.toml Cargo.lock "$copy"
    cd "$copy"
}

# Removes the dev-dependencies and the package of tests from the copy. Users build neither.
remove_tests() {
    sed -i -e '/^\[dev-dependencies\]$/,/^$/d' -e '/^\[workspace\]$/,/^$/d' Cargo.toml
}

# Installs the given packages of conda-forge, unless they are there already, and puts their programs
# first on the path.
use_conda_packages() {
    local prefix=$CARGO_TARGET_DIR/toolchain
    [[ -x $prefix/bin/cargo ]] || micromamba create --yes --quiet --prefix "$prefix" -c conda-forge "$@"
    export PATH=$prefix/bin:$PATH
}
