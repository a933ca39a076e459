#' @section Local tests:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | Local draws that tie with the observed value | can flag most of a map of noise | extreme in both tails |
#' | A one-sided local `Sim` p-value | is that of the other tail | is that of the tail named |
#' | The `cluster` of [localC_perm()] | by the signs of value and lag | `"Negative"` where C is above its mean |
#' | [localG_perm()] of values with a negative sum | signs turned round | high values are positive |
#' | Local G with every region its own neighbour | G* only after `include.self()` | always G* |
#' | `iseed` | resets the caller's stream; varies with the cores | does neither |
#' @name spautocor-differences
NULL
