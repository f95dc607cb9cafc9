# shellcheck shell=bash
# Bash completion for forewatch. The words come from --help, so they fit the installed version.

_forewatch_reply() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_forewatch() {
    local program=${1/#\~/$HOME} current=$2 previous=$3
    # Bash splits "--option=value" at the sign.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    local commands word command=
    commands=$("$program" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if [[ -z $command ]] && grep -qxF -- "$word" <<<"$commands"; then
            command=$word
        fi
    done

    # Lines of "--name VALUE", or of "--name" alone.
    local options value
    options=$("$program" ${command:+"$command"} --help 2>/dev/null |
        sed -En 's/^  (-., |    )(--[a-z-]+( [^ ]+)?).*/\2/p')
    [[ $previous == -o ]] && previous=--output
    value=$(awk -v name="$previous" '$1 == name { print $2 }' <<<"$options")

    COMPREPLY=()
    if [[ $value == *'|'* ]]; then
        _forewatch_reply "${value//|/ }" "$current"
    elif [[ -n $value && $value != FILE ]]; then
        compopt +o default 2>/dev/null # a number: file names would not help
    elif [[ $current == -* ]]; then
        _forewatch_reply "$(cut -d' ' -f1 <<<"$options")" "$current"
    elif [[ -z $command ]]; then
        _forewatch_reply "$commands" "$current"
    fi
    return 0
}

complete -o default -F _forewatch forewatch
