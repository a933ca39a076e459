#' @section Local tests:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | Local draws that tie with the observed value | can flag most of a map of noise | extreme in both tails |
#' | A one-sided local `Sim` p-value | is that of the other tail | is that of the tail named |
#' | The `cluster` of [localC_perm()] | by the signs of value and lag | `"Negative"` where C is above its mean |
#' | [localC()] of a map with islands, under `zero.policy = FALSE` | `NA` for the islands | an error, as elsewhere |
#' | [localG_perm()] of values with a negative sum | signs turned round | high values are positive |
#' | Local G with every region its own neighbour | G* only after `include.self()` | always G* |
#' | `iseed` | resets the caller's stream; varies with the cores | does neither |
#' | The `quadr` of [localmoran()] under `na.exclude` | is shorter than the table | has `NA` for the dropped rows |
#' | The rows of [localmoran_bv()] | have no names | are named by region, as in [localmoran()] |
#' | [hotspot()] with too few draws, or normal p-values of skewed values | is silent | warns; the classes are the same |
#' | `as.data.frame()` of a local result | spdep's columns | plain names and `cluster` first, then spdep's names |
#' | [LOSH()] with a region that has no neighbours | `NaN` everywhere | `NA` for that region alone |
#' | The draws of [LOSH.mc()], under any `spautocor.rng` | can repeat the region's own value | permute the others |
#' | The draws of [local_joincount_bv()] | are made map by map | are made region by region, so a seed gives others |
#' | A two-sided [local_joincount_bv()] p-value | is folded, and can be zero | is twice the smaller tail |
#' | [local_joincount_bv()] where some region has neither value | can be an error | counts the joins from `x` to `z` |
#' | [localGS()] with a region that is its own neighbour | depends on the order of the rows | counts all its pairs |
#' | [licd_multi()] with an unused class | gives later classes the wrong shares | gives the right shares |
#' | [licd_multi()] ranks of statistics that are equal but for rounding | are parted by the rounding | are ties |
#' | The `timings` and `check_reps` of [licd_multi()] | time and count each region's work | keep only the total times |
#' @name spautocor-differences
NULL
