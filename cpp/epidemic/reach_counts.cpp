#include "epidemic/reach_counts.hpp"

#include <algorithm>

namespace netsway {
namespace {

constexpr std::size_t kStepsPerSearchedNode = 8;
constexpr std::size_t kStepsPerMark = 4;

}  // namespace

ReachCounts::ReachCounts(NodeId n)
    : nodes_(n + 1),
      number_of_(n, kNoNode),
      offsets_(n + 1),
      component_of_(n),
      low_(n),
      marked_(n) {}

void ReachCounts::count(std::span<const Edge> edges) {
  renumber(edges);
  condense();
  marked_.clear();
  for (NodeId c = plant_forest(); c != kNoNode;) {
    mark_reach(c);
    // Go down if possible. Otherwise unmark on the way up, until there is a sibling.
    NodeId next = components_[c].child;
    for (; next == kNoNode && c != kNoNode; c = components_[c].parent) {
      marked_.keep_first(components_[c].marked_before);
      next = components_[c].sibling;
    }
    c = next;
  }
}

// Builds the graph of the edges' ends. It adds truth values in place of branches, which would be
// mispredicted half of the time.
void ReachCounts::renumber(std::span<const Edge> edges) {
  NodeId count = 0;
  NodeId previous = kNoNode;
  for (EdgeId e = 0; e < edges.size(); ++e) {
    const NodeId u = edges[e].first;
    const bool is_new_tail = u != previous;
    count += is_new_tail;
    previous = u;
    nodes_[count - 1] = u;
    number_of_[u] = count - 1;
    offsets_[count] = e + 1;
  }
  tails_ = count;
  heads_.resize(edges.size());
  for (EdgeId e = 0; e < edges.size(); ++e) {
    const NodeId v = edges[e].second;
    nodes_[count] = v;                                     // kept only if v is new
    const NodeId number = std::min(number_of_[v], count);  // a new node has kNoNode
    number_of_[v] = number;
    heads_[e] = number;
    const bool is_new_sink = number == count;
    count += is_new_sink;
  }
  sinks_ = count - tails_;
  for (NodeId u = 0; u < count; ++u) number_of_[nodes_[u]] = kNoNode;
  steps_.add(edges.size());
}

// Finds the strong components. low_ is 0 before a node is met, and kNoNode once its component is
// finished.
void ReachCounts::condense() {
  std::fill_n(low_.begin(), tails_, 0);
  std::fill_n(low_.begin() + tails_, sinks_, kNoNode);
  for (NodeId k = 0; k < sinks_; ++k) component_of_[tails_ + k] = k;
  components_.assign(sinks_, {0, 0, 1});
  links_.clear();

  NodeId numbered = 0;
  const auto enter = [&](NodeId v) {
    steps_.add(kStepsPerSearchedNode);
    low_[v] = ++numbered;
    path_.push_back({v, numbered, offsets_[v]});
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
      last.next = e;
      if (e < offsets_[u + 1]) {
        enter(heads_[e]);
        continue;
      }
      if (low == last.number) finish(u);
      path_.pop_back();
    }
  }
}

// Makes a component of the open nodes from `root` on. A single node's links may repeat, which
// spares the many such nodes a set; a larger component's are distinct.
void ReachCounts::finish(NodeId root) {
  const NodeId c = components_.size();
  const EdgeId first_link = links_.size();
  std::size_t first = open_.size();
  do {
    --first;
    component_of_[open_[first]] = c;
    low_[open_[first]] = kNoNode;
  } while (open_[first] != root);
  const auto members = std::span(open_).subspan(first);
  if (members.size() == 1) {
    for (EdgeId e = offsets_[root]; e < offsets_[root + 1]; ++e)
      links_.push_back(component_of_[heads_[e]]);
  } else {
    marked_.clear();
    marked_.insert(c);
    for (NodeId u : members) {
      for (EdgeId e = offsets_[u]; e < offsets_[u + 1]; ++e)
        marked_.insert(component_of_[heads_[e]]);
    }
    links_.insert(links_.end(), marked_.members().begin() + 1, marked_.members().end());
  }
  components_.push_back({first_link, links_.size(), static_cast<NodeId>(members.size())});
  open_.resize(first);
}

// Hangs each component from a successor, and returns the first root. Sinks are left out, since
// hanging from one would save nothing.
NodeId ReachCounts::plant_forest() {
  NodeId first_root = kNoNode;
  for (NodeId c = sinks_; c < components_.size(); ++c) {
    // The heaviest path in the high half and its component in the low, so that max needs no branch.
    constexpr int kHalf = 32;
    std::uint64_t best = 0;
    for (NodeId d : successors(c))
      best = std::max(best, (std::uint64_t{components_[d].heaviest_path} << kHalf) | d);
    const auto best_successor = static_cast<NodeId>(best);
    Component& component = components_[c];
    component.heaviest_path += best >> kHalf;
    if (best != 0 && best_successor >= sinks_) component.parent = best_successor;
    NodeId& first_sibling =
        component.parent == kNoNode ? first_root : components_[component.parent].child;
    component.sibling = first_sibling;
    first_sibling = c;
  }
  return first_root;
}

// Marks what c reaches beyond its parent's reach, which is marked already, and sets its own.
void ReachCounts::mark_reach(NodeId c) {
  Component& component = components_[c];
  component.marked_before = marked_.members().size();
  NodeId reach = component.parent == kNoNode ? 0 : components_[component.parent].reach;
  marked_.insert(c);
  for (std::size_t i = component.marked_before; i < marked_.members().size(); ++i) {
    const NodeId found = marked_.members()[i];
    for (NodeId d : successors(found)) marked_.insert(d);
    reach += components_[found].size;
  }
  component.reach = reach;
  steps_.add(kStepsPerMark * (marked_.members().size() - component.marked_before));
}

}  // namespace netsway
