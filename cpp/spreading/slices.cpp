// The jobs over slices of the spreading matrix, written once for both kinds of path.
#include <array>
#include <numeric>

#include "runtime/require.hpp"
#include "spreading/simple_paths.hpp"
#include "spreading/walks.hpp"

namespace netsway {
namespace {

// The cells of spreading_losses for each removed node.
enum LossCell { kLoss, kSquaredLoss, kLossTimesWhole, kLossCells };

// A solver that works through the slices a tile at a time.
template <class Solver>
class Tiles : public Solver {
 public:
  using Solver::kLanes;

  Tiles(const typename Solver::Plan& plan, const std::vector<NodeId>& slices)
      : Solver(plan), slices_(slices) {}

  std::size_t count() const { return tiles_of(slices_.size(), kLanes); }
  std::size_t first_slice(std::size_t tile) const {
    return std::min(tile * kLanes, slices_.size());
  }

  // Returns the tile's slices.
  std::span<const NodeId> solve_tile(std::size_t tile, Isa isa, NodeId removed = kNoNode) {
    const std::span slices(slices_.data() + first_slice(tile),
                           slices_.data() + first_slice(tile + 1));
    this->solve(slices, removed, isa);
    return slices;
  }

  std::array<double, kLanes> slice_sums() const {
    std::array<double, kLanes> sums{};
    this->for_cells([&](NodeId, const auto* cells) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) sums[lane] += cells[lane];
    });
    return sums;
  }

 private:
  const std::vector<NodeId>& slices_;
};

// `shape.units` comes as the number of rounds through all the tiles, and a unit of the job is one
// tile of one round. body(tiles, block) serves a block of them.
template <class Solver, class Body>
Job tile_job(const SpreadingModel& model, std::vector<NodeId> slices, Shape shape, Body body) {
  struct Problem {
    typename Solver::Plan plan;
    std::vector<NodeId> slices;
    Body body;
  };
  struct Kernel {
    explicit Kernel(const Problem& problem)
        : body(problem.body), tiles(problem.plan, problem.slices) {}
    void operator()(Block& block) { body(tiles, block); }
    const Body& body;
    Tiles<Solver> tiles;
  };
  shape.units *= tiles_of(slices.size(), Solver::kLanes);
  return make_job<Kernel>(
      shape, Problem{typename Solver::Plan(model), std::move(slices), std::move(body)});
}

// The tile_job of the solver that the model asks for.
template <class Body>
Job slice_job(const SpreadingModel& model, const std::vector<NodeId>& slices, Shape shape,
              Body body) {
  require(model.node_weights.size() == model.links.n, "one weight per node");
  require_within(model.node_weights, 0.0, 1.0, "bad node weight");
  require_below(slices, model.links.n, "no such node");
  if (!model.walks) return tile_job<SimplePaths>(model, slices, shape, std::move(body));
  if (model.single_precision) return tile_job<Walks<float>>(model, slices, shape, std::move(body));
  return tile_job<Walks<double>>(model, slices, shape, std::move(body));
}

}  // namespace

Job spreading_matrix(SpreadingModel model, std::vector<NodeId> slices, std::vector<NodeId> across) {
  require_below(across, model.links.n, "no such node");
  std::vector<NodeId> position(model.links.n, kNoNode);
  for (NodeId k = 0; k < across.size(); ++k) position[across[k]] = k;
  const std::size_t width = across.size();
  return slice_job(model, slices, {1, slices.size() * width}, [=](auto& tiles, Block& block) {
    for (std::size_t tile = block.first; tile < block.last; ++tile) {
      const std::size_t count = tiles.solve_tile(tile, block.isa).size();
      const auto out = block.output(tiles.first_slice(tile) * width, count * width);
      tiles.for_cells([&](NodeId v, const auto* cells) {
        if (position[v] == kNoNode) return;
        for (std::size_t lane = 0; lane < count; ++lane)
          out[lane * width + position[v]] = cells[lane];
      });
    }
  });
}

Job spreading_totals(SpreadingModel model, std::vector<NodeId> slices, std::vector<double> counts) {
  require(counts.size() == slices.size(), "one count per slice");
  const std::size_t n = model.links.n;
  return slice_job(model, slices, {1, n, n}, [=](auto& tiles, Block& block) {
    const auto out = block.output(0, n);
    for (std::size_t tile = block.first; tile < block.last; ++tile) {
      const double* times = &counts[tiles.first_slice(tile)];
      const std::size_t count = tiles.solve_tile(tile, block.isa).size();
      tiles.for_cells([&](NodeId v, const auto* cells) {
        out[v] += std::transform_reduce(cells, cells + count, times, 0.0);
      });
    }
  });
}

Job spreading_sums(SpreadingModel model, std::vector<NodeId> slices) {
  return slice_job(model, slices, {1, slices.size()}, [](auto& tiles, Block& block) {
    const std::size_t first = tiles.first_slice(block.first);
    auto out = block.output(first, tiles.first_slice(block.last) - first).begin();
    for (std::size_t tile = block.first; tile < block.last; ++tile) {
      const std::size_t count = tiles.solve_tile(tile, block.isa).size();
      out = std::copy_n(tiles.slice_sums().begin(), count, out);
    }
  });
}

Job spreading_losses(SpreadingModel model, std::vector<NodeId> slices, std::vector<double> whole,
                     std::vector<NodeId> removed) {
  require(whole.size() == slices.size(), "one sum per slice");
  require_below(removed, model.links.n, "no such node");
  const Shape shape{removed.size(), kLossCells * removed.size()};
  return slice_job(model, slices, shape, [=](auto& tiles, Block& block) {
    const std::size_t first = block.first / tiles.count();
    const std::size_t last = (block.last - 1) / tiles.count();
    const auto out = block.output(kLossCells * first, kLossCells * (last - first + 1));
    for (std::size_t unit = block.first; unit < block.last; ++unit) {
      const std::size_t removal = unit / tiles.count();
      const std::size_t tile = unit % tiles.count();
      const auto solved = tiles.solve_tile(tile, block.isa, removed[removal]);
      const auto sums = tiles.slice_sums();
      double* cells = &out[kLossCells * (removal - first)];
      for (std::size_t lane = 0; lane < solved.size(); ++lane) {
        if (solved[lane] == removed[removal]) continue;
        const double before = whole[tiles.first_slice(tile) + lane];
        const double loss = before - sums[lane];
        cells[kLoss] += loss;
        cells[kSquaredLoss] += loss * loss;
        cells[kLossTimesWhole] += loss * before;
      }
    }
  });
}

}  // namespace netsway
