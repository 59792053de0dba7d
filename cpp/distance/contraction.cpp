// The sum of distances in a node's component once it is merged with its neighbours.
//
// With S the merged set, a shortest path either avoids it or passes through it:
//
//   d'(s, t) = min(d(s, t), d(s, S) + d(t, S)),   d(s, S) = max(d(s, v) - 1, 0)
//
// So one matrix of distances, a byte each, serves every v. Where that would not fit, or distances
// outgrow a byte, each merged graph is searched anew.
#include "distance/bit_sweep.hpp"
#include "distance/distance.hpp"
#include "graph/build.hpp"
#include "runtime/scheduler.hpp"

namespace netsway {
namespace {

constexpr std::size_t kFarthest = 127;  // so that the sum of two fits a byte

// Builds the merged graph of a node, and searches it from every node.
class BySearching {
 public:
  explicit BySearching(const Csr& graph) : graph_(graph), component_(graph.n), id_(graph.n) {}

  double distance_sum(NodeId v, Isa isa) {
    const Csr merged = contracted(v);
    std::vector<NodeId> nodes(merged.n);
    std::iota(nodes.begin(), nodes.end(), 0);
    std::vector<BitRun> runs;
    for (std::size_t k = 0; k < BitSweep::kLanes; ++k) add_to_runs(runs, k, 1);
    BitSweep sweep(merged);
    double sum = 0;
    for (std::size_t tile = 0; tile < tiles_of(merged.n, BitSweep::kLanes); ++tile) {
      sweep.run(tile_of(nodes, tile), isa, [&](std::size_t hops, NodeId, const auto* bits) {
        sum += hops * wide::weigh_bits[isa](bits, runs.data(), runs.size());
      });
    }
    return sum;
  }

 private:
  // v's component in breadth-first order, in which v and its neighbours come first: they become 0.
  Csr contracted(NodeId v) {
    component_.clear();
    component_.insert(v);
    for (std::size_t i = 0; i < component_.members().size(); ++i) {
      const NodeId u = component_.members()[i];
      id_[u] = i - std::min(i, graph_.degree(v));
      for (NodeId w : graph_.neighbours(u)) component_.insert(w);
    }
    std::vector<NodeId> tails, heads;
    for (NodeId u : component_.members()) {
      for (NodeId w : graph_.neighbours(u)) {
        tails.push_back(id_[u]);
        heads.push_back(id_[w]);
      }
    }
    return from_edges(component_.members().size() - graph_.degree(v), tails, heads,
                      std::vector<double>(tails.size(), 1), Combine::max);
  }

  const Csr& graph_;
  NodeSet component_;
  std::vector<NodeId> id_;  // each node's number in the merged graph
};

// One component's distances. Rows are padded with zeros, which add nothing to any sum.
struct Distances {
  std::size_t size = 0;
  std::size_t width = 0;
  std::size_t longest = 0;
  Aligned<std::uint8_t> cells;  // none if the component is to be searched

  Distances() = default;
  explicit Distances(const Csr& component)
      : size(component.n), width(tiles_of(size, kByteLanes) * kByteLanes), cells(size * width) {
    std::vector<NodeId> nodes(size);
    std::iota(nodes.begin(), nodes.end(), 0);
    const std::size_t tiles = tiles_of(size, BitSweep::kLanes);
    const std::size_t parts = parts_for(size * size);
    std::vector<std::size_t> deepest(parts);
    for_parts(parts, [&](std::size_t part) {
      BitSweep sweep(component);
      for (std::size_t tile = part; tile < tiles; tile += parts) {
        sweep.run(tile_of(nodes, tile), Isa::baseline, [&](std::size_t hops, NodeId v, auto bits) {
          deepest[part] = std::max(deepest[part], hops);
          std::uint8_t* row = &cells[v * width + tile * BitSweep::kLanes];
          for (std::size_t w = 0; w < kSweepWords; ++w) {
            for (std::uint64_t word = bits[w]; word; word &= word - 1)
              row[kWordBits * w + std::countr_zero(word)] = hops;
          }
        });
      }
    });
    longest = std::ranges::max(deepest);
    if (longest > kFarthest) cells = {};
  }
};

struct Problem {
  Csr graph;
  std::vector<Distances> components;
  std::vector<NodeId> component_of;
  std::vector<NodeId> place;  // of each node within its component
};

class ContractedDistances {
 public:
  explicit ContractedDistances(const Problem& problem)
      : problem_(problem), searching_(problem.graph) {}

  void operator()(Block& block) {
    const auto out = block.own_output();
    std::vector<NodeId> nodes(out.size());
    std::iota(nodes.begin(), nodes.end(), block.first);
    std::ranges::stable_sort(nodes, {}, [&](NodeId v) { return problem_.component_of[v]; });
    // A batch is up to kMergersAtOnce nodes of one component.
    for (std::size_t first = 0; first < nodes.size();) {
      const NodeId component = problem_.component_of[nodes[first]];
      const std::size_t end = std::min(first + kMergersAtOnce, nodes.size());
      std::size_t last = first + 1;
      while (last < end && problem_.component_of[nodes[last]] == component) ++last;
      const auto batch = std::span(nodes).subspan(first, last - first);
      const Distances& matrix = problem_.components[component];
      if (matrix.cells.empty()) {
        for (NodeId v : batch) out[v - block.first] = searching_.distance_sum(v, block.isa);
      } else {
        add_by_matrix(matrix, batch, out, block);
      }
      first = last;
    }
  }

 private:
  // Writes the sums of a batch of nodes, by the formula at the top.
  void add_by_matrix(const Distances& matrix, std::span<const NodeId> nodes, std::span<double> out,
                     const Block& block) {
    to_merged_.assign(kMergersAtOnce * matrix.width, 0);
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const std::uint8_t* own = &matrix.cells[problem_.place[nodes[k]] * matrix.width];
      double sum = 0;
      for (std::size_t t = 0; t < matrix.size; ++t) {
        const int distance = own[t] - (own[t] > 0);  // max(d - 1, 0), without a branch
        to_merged_[k * matrix.width + t] = distance;
        sum += distance;
      }
      // The sum below counts each member of S as a node, though they are one.
      out[nodes[k] - block.first] = -2 * sum * problem_.graph.degree(nodes[k]);
    }
    // By symmetry, the squares on the diagonal count once, and all that is right of them twice.
    for (std::size_t top = 0; top < matrix.size; top += kByteLanes) {
      check_stop();
      const MergedBand band{matrix.cells.data(),
                            to_merged_.data(),
                            matrix.width,
                            top,
                            std::min(top + kByteLanes, matrix.size),
                            matrix.longest};
      std::uint64_t once[kMergersAtOnce];
      std::uint64_t twice[kMergersAtOnce];
      wide::sum_merged[block.isa](band, top, top + kByteLanes, once);
      wide::sum_merged[block.isa](band, top + kByteLanes, matrix.width, twice);
      for (std::size_t k = 0; k < nodes.size(); ++k)
        out[nodes[k] - block.first] += once[k] + 2 * twice[k];
    }
  }

  const Problem& problem_;
  BySearching searching_;
  Aligned<std::uint8_t> to_merged_;  // d(t, S), a row for each node in hand
};

}  // namespace

Job contracted_distances(const Csr& graph, double room) {
  Problem problem{graph, {}, std::vector<NodeId>(graph.n, kNoNode), std::vector<NodeId>(graph.n)};
  std::vector<NodeId> members;
  for (NodeId root = 0; root < graph.n; ++root) {
    if (problem.component_of[root] != kNoNode) continue;
    const auto admit = [&](NodeId v) {
      problem.component_of[v] = problem.components.size();
      problem.place[v] = members.size();
      members.push_back(v);
    };
    members.clear();
    admit(root);
    for (std::size_t i = 0; i < members.size(); ++i) {
      for (NodeId v : graph.neighbours(members[i]))
        if (problem.component_of[v] == kNoNode) admit(v);
    }
    // Cutting out a component costs a pass over all nodes, which a small one is not worth.
    const double size = members.size();
    const double bytes = size * (size + kByteLanes);
    const bool tabulate = bytes <= room && size * size >= graph.n;
    problem.components.push_back(tabulate ? Distances(subgraph(graph, members)) : Distances());
    room -= problem.components.back().cells.size();
  }
  return make_job<ContractedDistances>({graph.n, graph.n}, std::move(problem));
}

}  // namespace netsway
