% Flow is conserved across up to `cuts` cuts: that around `inside`, and each next one a step further
% out. No arc crosses two of them.
predicate choco_internal_cuts(
  array [int, 1..2] of int: arcs, array [int] of int: balance, array [int] of var int: flow, set of int: inside,
  int: cuts
) =
  let { set of int: crossing = {a | a in index_set(flow) where (arcs[a, 1] in inside) != (arcs[a, 2] in inside)} } in
    if cuts = 0 then true
    else
      sum (a in crossing) (if arcs[a, 1] in inside then flow[a] else -flow[a] endif) =
        sum (v in inside) (balance[v]) /\
      if card(crossing) = 0 then true
      else choco_internal_cuts(arcs, balance, flow, inside union {arcs[a, k] | a in crossing, k in 1..2}, cuts - 1)
      endif
    endif;

% The sums at the nodes see a bottleneck only once the flow has been led up to it. The sums across
% cuts around the sources, and around the sinks, see it at once.
predicate fzn_network_flow(array [int, 1..2] of int: arcs, array [int] of int: balance, array [int] of var int: flow) =
  forall (v in index_set(balance)) (
    sum (a in index_set(flow) where arcs[a, 1] = v) (flow[a]) -
      sum (a in index_set(flow) where arcs[a, 2] = v) (flow[a]) = balance[v]
  ) /\
  forall (sign in [1, -1]) (
    choco_internal_cuts(arcs, balance, flow, {v | v in index_set(balance) where sign * balance[v] > 0}, 32)
  );
