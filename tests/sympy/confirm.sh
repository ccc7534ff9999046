#!/usr/bin/env bash
# An independent check: SymPy confirms the exported laws, symmetries, commutators and operators of every session
# file, and the laws of every built-in example.
# Usage: tests/sympy/confirm.sh CONSLAW PYTHON
set -euo pipefail
conslaw=$(realpath "$1")
python=$2
sessions=$(realpath "$(dirname "$0")/../../sessions")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

for name in $("$conslaw" --json -e example | "$python" -c 'import json; print(*json.loads(input())["examples"])'); do
    echo "example $name; $("$conslaw" -e "example $name" | sed -n 's/^Try //p')"
done > "$folder/examples.law"

confirm() {
    local script="$folder/$(basename "$1").py"
    "$conslaw" "$1" -e "export \"$script\"" > /dev/null || return
    verdict=$("$python" "$script") || touch "$folder/failed"
    echo "$(basename "$1"): $verdict"
}
export -f confirm
export conslaw python folder
# The examples take longest, so they start first.
printf '%s\0' "$folder/examples.law" "$sessions"/*.law |
    xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" bash -c 'confirm "$0"'
test ! -e "$folder/failed"

# Python has a limit on the digits of a number.
"$conslaw" -e "pde u_t + 10^5000/7*u*u_x + u_3x/3^9500; 3^9500/2; findlaws rank 6; export \"$folder/laws.py\"" > /dev/null
echo "long numbers: $("$python" "$folder/laws.py")" | grep 'confirms 1 of 1'

# Integrals of free functions cancel only term by term, and one inside another keeps its own variable.
"$conslaw" -e "pde u_t + u*u_x = 0; findlaws general order 0; pde u_t + u*u_x, v_t + u*v_x; findlaws general order 0
    function f(u, v); int(int(f(u, v), u), v); export \"$folder/nested.py\"" > /dev/null
echo 'assert results[-1]["value"].diff(u, v).doit() == arbitrary("f", 0, 0)(u, v)' >> "$folder/nested.py"
"$python" "$folder/nested.py" | grep 'confirms 2 of 2'

# The check must be able to fail.
rejects() {
    "$conslaw" -e "$1; export \"$folder/laws.py\"" > /dev/null
    sed "$2" "$folder/laws.py" > "$folder/wrong.py"
    "$python" "$folder/wrong.py" > "$folder/verdict" 2>&1 || true
    grep -q "confirms $3" "$folder/verdict"
}
rejects "example kdv; findlaws rank 6" 's/"density": u\*\*3/"density": 2*u**3/' '0 of 1 laws'
rejects "pde u_t = u_xx; findlaws general order 0" 's/"constraints": \[/&2*/' '0 of 1 laws'
rejects "pde u_t + u*u_x = 0; findlaws general order 0" '/"flux"/s/(u\*/(2*u*/' '0 of 1 laws'
# Twice a multiplier belongs to another law, and one that is changed only off solutions belongs to none.
rejects "pde u_t + u*u_x = 0; findlaws general order 0" 's/"multipliers": \[/&2*/' '0 of 1 laws'
rejects "pde u_t = u_xx; findlaws general order 0" 's/"multipliers": \[/&2*/' '0 of 1 laws'
rejects "pde u_xt = sin(u); findlaws general order 1" 's/"multipliers": \[/&u.diff(x, t) - sp.sin(u) + /' '0 of 3 laws'
rejects "lattice u_tt = exp(u[n-1] - u) - exp(u - u[n+1]); verify symmetry u_t" '/"multipliers": /s/\[u/&.func(n + 1, t)/' '0 of 1 laws'
rejects "example volterra; verify (-1)^n*log(u)" '/"flux"/s/n - 1/n + 1/' '0 of 1 laws'
rejects "example kdv; symmetries rank 5" '/"characteristic": {/s/20/21/' '0 of 1 symmetries'
rejects "example kdv; verify symmetry 1 - t*u_x" '/"generator": {/s/u: 1/u: 2/' '0 of 1 symmetries'
rejects "pde u_t = u_xx; symmetries" 's/"constraints": \[/&2*/' '6 of 7 symmetries'
rejects "example kdv; symmetries point" '/"value": {[0-9]/s/: \([^:]*\)},$/: 2*\1},/' '2 of 6 commutators'
rejects "pde u_xxt = u_3x^3 + u_4x; symmetries point" '/"generator": {t: 0, x: 0, u: 2.x}/s/2/3/' '5 of 6 commutators'
rejects "pde u_xt = g(u); assume g''(u) = -g(u); verify u_2x^2 - u_x^4/4" '/"assumed": /s/: -/: /' '0 of 1 laws'
rejects "example kdv; recursion" '/"nonlocal": /s/3/4/' '0 of 1 operators'
rejects "example zabusky-kruskal; findlaws" 's/"density": /&2*/' '0 of 2 laws'
rejects "example burgers; balance u^2" 's/"source": /&2*/' '0 of 1 laws'
echo "a result with one coefficient or site changed is rejected"
