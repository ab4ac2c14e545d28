include "fzn_network_flow.mzn";

% Each unit that leaves a source costs at least its cheapest arc, and likewise at a sink. Stating the
% cost a second time, with those prices taken off the weights, gives it a bound before any flow is known.
% As flow is conserved, that equation holds whatever the prices.
predicate fzn_network_flow_cost(
  array [int, 1..2] of int: arcs,
  array [int] of int: balance,
  array [int] of int: weight,
  array [int] of var int: flow,
  var int: total_cost
) =
  let {
    set of int: Arc = index_set(flow);
    set of int: Node = index_set(balance);
    array [Node] of int: leaving = array1d(Node, [
      let { array [int] of int: offers = [weight[a] | a in Arc where balance[v] > 0 /\ arcs[a, 1] = v] } in
        if length(offers) > 0 then min(offers) else 0 endif
      | v in Node
    ]);
    array [Node] of int: price = array1d(Node, [
      let {
        array [int] of int: offers =
          [weight[a] - leaving[arcs[a, 1]] | a in Arc where balance[v] < 0 /\ arcs[a, 2] = v];
      } in if length(offers) > 0 then -min(offers) else leaving[v] endif
      | v in Node
    ]);
  } in
    fzn_network_flow(arcs, balance, flow) /\
    total_cost = sum (a in Arc) (weight[a] * flow[a]) /\
    total_cost = sum (v in Node) (price[v] * balance[v]) +
      sum (a in Arc) ((weight[a] - price[arcs[a, 1]] + price[arcs[a, 2]]) * flow[a]);
