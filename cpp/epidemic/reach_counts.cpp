#include "epidemic/reach_counts.hpp"

#include <algorithm>

namespace netsway {

ReachCounts::ReachCounts(NodeId n)
    : nodes_(n + 1),
      number_of_(n, kNoNode),
      offsets_(n + 1),
      component_of_(n),
      low_(n),
      seen_(n),
      shadow_(n) {}

void ReachCounts::count(std::span<const Edge> edges) {
  renumber(edges);
  condense();
  const auto inner = std::span(components_).subspan(sinks_);
  const NodeId largest =
      sinks_ + (std::ranges::max_element(inner, {}, &Component::size) - inner.begin());
  for (NodeId c = sinks_; c < components_.size(); ++c) {
    Component& own = components_[c];
    const auto next = successors(c);
    own.above = c == largest;
    if (c > largest)
      for (NodeId d : next) own.above |= components_[d].above;
    if (c == largest)
      own.reach = search(c, shadow_, false);
    else if (next.size() <= 1)
      own.reach = own.size + (next.empty() ? 0 : components_[next[0]].reach);
    else
      own.reach = search(c, seen_, own.above) + (own.above ? components_[largest].reach : 0);
  }
}

// Written without branches, which would be mispredicted half of the time.
void ReachCounts::renumber(std::span<const Edge> edges) {
  NodeId count = 0, previous = kNoNode;
  for (EdgeId e = 0; e < edges.size(); ++e) {
    const NodeId u = edges[e].first;
    count += u != std::exchange(previous, u);
    nodes_[count - 1] = u;
    number_of_[u] = count - 1;
    offsets_[count] = e + 1;
  }
  tails_ = count;
  heads_.resize(edges.size());
  for (EdgeId e = 0; e < edges.size(); ++e) {
    const NodeId v = nodes_[count] = edges[e].second, number = std::min(number_of_[v], count);
    heads_[e] = number_of_[v] = number;
    count += number == count;
  }
  sinks_ = count - tails_;
  for (NodeId u = 0; u < count; ++u) number_of_[nodes_[u]] = kNoNode;
  steps_.add(edges.size());
}

// low_ is 0 before a node is met, and kNoNode once its component is finished.
void ReachCounts::condense() {
  std::fill_n(low_.begin(), tails_, 0);
  std::fill_n(low_.begin() + tails_, sinks_, kNoNode);
  for (NodeId k = 0; k < sinks_; ++k) component_of_[tails_ + k] = k;
  components_.assign(sinks_, {0, 0, 1, 1, false});
  links_.clear();

  NodeId numbered = 0;
  const auto enter = [&](NodeId v) {
    steps_.add(8);
    path_.push_back({v, low_[v] = ++numbered, offsets_[v]});
    open_.push_back(v);
  };
  for (NodeId root = 0; root < tails_; ++root) {
    if (low_[root] == 0) enter(root);
    while (!path_.empty()) {
      Frame& last = path_.back();
      const NodeId u = last.node;
      NodeId low = low_[u];
      EdgeId e = last.next;
      for (; e < offsets_[u + 1] && low_[heads_[e]] != 0; ++e) low = std::min(low, low_[heads_[e]]);
      low_[u] = low;
      if ((last.next = e) < offsets_[u + 1]) {
        enter(heads_[e]);
        continue;
      }
      if (low == last.number) finish(u);
      path_.pop_back();
    }
  }
}

// Links may repeat, which spares the many single nodes a set; a larger component's are distinct.
void ReachCounts::finish(NodeId root) {
  const NodeId c = components_.size();
  const EdgeId first_link = links_.size();
  std::size_t first = open_.size();
  do {
    component_of_[open_[--first]] = c;
    low_[open_[first]] = kNoNode;
  } while (open_[first] != root);
  const auto members = std::span(open_).subspan(first);
  if (members.size() == 1) {
    for (EdgeId e = offsets_[root]; e < offsets_[root + 1]; ++e)
      links_.push_back(component_of_[heads_[e]]);
  } else {
    seen_.clear();
    seen_.insert(c);
    for (NodeId u : members)
      for (EdgeId e = offsets_[u]; e < offsets_[u + 1]; ++e) seen_.insert(component_of_[heads_[e]]);
    links_.insert(links_.end(), seen_.members().begin() + 1, seen_.members().end());
  }
  components_.push_back({first_link, links_.size(), static_cast<NodeId>(members.size()), 0, false});
  open_.resize(first);
}

NodeId ReachCounts::search(NodeId from, NodeSet& found, bool skip_shadow) {
  found.clear();
  found.insert(from);
  NodeId nodes = 0;
  for (std::size_t i = 0; i < found.members().size(); ++i) {
    const NodeId c = found.members()[i];
    for (NodeId d : successors(c))
      if (!skip_shadow || !shadow_.contains(d)) found.insert(d);
    nodes += components_[c].size;
  }
  steps_.add(4 * found.members().size());
  return nodes;
}

}  // namespace netsway
