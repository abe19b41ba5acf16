# Takes a cluster through a review: plan, veto, amend, two waves, a new listing, and amend again.
# The test gives `recipe` and `direct`, which come before and after the flags, and two commands:
# `placement` prints "GROUP NODE" for each copy, in order, and `grow` changes some sizes.
# shellcheck shell=bash disable=SC2154

# placement_by PLAN: as `placement` should be once the plan is carried out.
placement_by() { jq -r '.schedule | to_entries[] | "\(.value[] | sub("[@/][^@/]*$"; "")) \(.key)"' "$1" | sort; }
# moves_of PLAN [FILTER]
moves_of() { jq -r ".moves[] | select(${2:-true})"' | "\(.job | sub("[@/][^@/]*$"; "")) \(.from) \(.to)"' "$1" | sort; }

review_story() {
  local before vetoed copy left kept
  before=$(placement)
  succeeds 'nothing was changed' "${recipe[@]}" --waves 1 --save first.json "${direct[@]}"

  vetoed=$(jq -r '.moves[0].job' first.json)
  copy=$(moves_of first.json ".job == \"$vetoed\"" | cut -d ' ' -f 1,2)
  succeeds "amended: " "${recipe[@]}" --waves 1 --pin "$vetoed" --amend first.json --save vetoed.json "${direct[@]}"
  same true "$(jq --arg job "$vetoed" '(.amended | any(. == $job) and length <= 8) and all(.moves[]; .job != $job)' vetoed.json)"
  same "$before" "$(placement)"

  succeeds 'stopped after wave 2' "${recipe[@]}" --plan vetoed.json --apply --first-waves 2 "${direct[@]}"
  same "$(moves_of vetoed.json '.wave <= 2' | cut -d ' ' -f 1,3 | sort)" "$(comm -13 <(echo "$before") <(placement))"

  grow
  left=$(moves_of vetoed.json '.wave > 2')
  succeeds 'done already' "${recipe[@]}" --plan vetoed.json --save rest.json "${direct[@]}"
  same "$left" "$(moves_of rest.json)"
  # The vetoed copy may have another name by now.
  vetoed=$(jq -r --arg group "${copy% *}" --arg node "${copy#* }" '.schedule[$node][] | select(sub("[@/][^@/]*$"; "") == $group)' rest.json)
  succeeds 'done already' "${recipe[@]}" --waves 1 --pin "$vetoed" --amend vetoed.json --save later.json "${direct[@]}"
  kept=$(comm -12 <(echo "$left") <(moves_of later.json) | wc -l)
  ((4 * kept >= 3 * $(wc -l <<<"$left"))) || die "only $kept of these moves were kept: $left"

  succeeds 'wave 1 of' "${recipe[@]}" --plan later.json --apply "${direct[@]}"
  same "$(placement_by later.json)" "$(placement)"
  grep -qxF "$copy" <(placement) || die "the vetoed copy has moved: $copy"
  succeeds 'moves 0' "${recipe[@]}" --plan later.json --apply "${direct[@]}"
}
