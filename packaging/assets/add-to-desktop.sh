#!/bin/sh
# Gives this folder's Rational Studio a menu entry, the .rsurf file type and a command in ~/.local/bin, for you alone.
# With --remove, takes them away again.
set -eu
here=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
link=$HOME/.local/bin/rationalstudio
entry=applications/rationalstudio.desktop
cd "$here/share"

case "${1:-}" in
"")
    mkdir -p "$data" "$HOME/.local/bin"
    cp -R . "$data"
    ln -sf "$here/rationalstudio" "$link"
    # Exec is unescaped twice: as a value, then as a quoted argument.
    quoted=$(printf %s "$link" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    { grep -v '^Exec=' "$entry"; printf 'Exec="%s" %%f\n' "$quoted"; } >"$data/$entry"
    echo "Rational Studio is in your menu. Run this again if you move the folder."
    ;;
--remove)
    find . -type f | while read -r file; do rm -f "$data/$file"; done
    if [ -L "$link" ]; then rm "$link"; fi
    echo "Rational Studio has left your menu. You can delete this folder."
    ;;
*)
    echo "usage: $0 [--remove]" >&2
    exit 2
    ;;
esac

if command -v update-mime-database >/dev/null && [ -d "$data/mime/packages" ]; then
    update-mime-database "$data/mime"
fi
if command -v update-desktop-database >/dev/null && [ -d "$data/applications" ]; then
    update-desktop-database "$data/applications"
fi
