# SPDX-License-Identifier: MIT
# Completion for vidadc. It asks the command itself, so it cannot fall behind.
# shellcheck shell=bash

_vidadc() {
    local command=$1 word=$2 previous=$3 choices
    if ((COMP_CWORD == 1)) || [[ $previous == help ]]; then
        choices="--help --version $("$command" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p')"
    elif [[ $previous == --chip ]]; then
        choices=$("$command" help digitize | sed -n 's/(default)//; s/^  --chip=[^ ]*//p' | tr -d ,)
    elif [[ $previous == --fail-on ]]; then
        choices="error warning note"
    elif [[ $previous == --guest ]]; then
        choices="linux firmware"
    elif [[ $previous == --machine || $previous == boards ]]; then
        choices=$("$command" boards | sed -n 's/^\([^ ]*\): .*/\1/p')
    elif [[ $previous == --skip && ${COMP_WORDS[1]} == fuzz ]]; then
        choices=$("$command" help fuzz | sed -n 's/^  --skip=.*leave out//p' | sed 's/ or / /g; s/,//g')
    elif [[ $previous == --only || $previous == --skip ]]; then
        choices=$("$command" help check | sed -n 's/^The groups are//p' | sed 's/ and / /; s/[,.]//g')
    elif [[ $previous == --mode || $previous == --modes ]]; then
        choices=$("$command" modes | sed '1d; s/ .*//')
    elif [[ $word == -* ]]; then
        choices=$("$command" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n 's/^  \(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p')
    else
        return
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _vidadc vidadc
