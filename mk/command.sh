#!/bin/sh
# Builds the `pkm` command into FOLDER/bin, with its manual and completions in FOLDER/share.
#
#     mk/command.sh TARGET FOLDER release|dev
set -eu
mkdir -p "$2/bin"
out=$(cd "$2" && pwd)
cd "$(dirname "$0")/.."
. mk/toolchain.sh
select_target "$1"

run_cargo std build --profile "$3" --package pkm-cli
cp "$built/$(echo "$3" | sed 's/^dev$/debug/')/$command" "$out/bin"

# The command writes these itself, so a build for another system has none.
[ "$target" = "$host" ] || exit 0
cd "$out"
mkdir -p share/man/man1 share/bash-completion/completions share/zsh/site-functions \
  share/fish/vendor_completions.d
bin/pkm man > share/man/man1/pkm.1
bin/pkm completions bash > share/bash-completion/completions/pkm
bin/pkm completions zsh > share/zsh/site-functions/_pkm
bin/pkm completions fish > share/fish/vendor_completions.d/pkm.fish
