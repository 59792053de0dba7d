from itertools import chain, combinations, pairwise


def subsets(items, least=0, most=None):
    items = list(items)
    sizes = range(least, (len(items) if most is None else most) + 1)
    return chain.from_iterable(combinations(items, size) for size in sizes)


def paths(w, source, length=None, simple=True):
    """All paths from a node, as tuples; the node alone is one."""
    stack = [(source,)]
    while stack:
        path = stack.pop()
        yield path
        if length is None or len(path) <= length:
            stack += [
                (*path, v) for v, x in enumerate(w[path[-1]]) if x and not (simple and v in path)
            ]


def along(w, path):
    return [w[u][v] for u, v in pairwise(path)]


def geodesics(w, source, length=lambda weight: 1):
    """For each node reached: its distance, and all shortest paths to it. Lengths must be exact."""
    best = {}
    for path in paths(w, source):
        distance = sum(map(length, along(w, path)))
        if path[-1] not in best or distance < best[path[-1]][0]:
            best[path[-1]] = distance, []
        if distance == best[path[-1]][0]:
            best[path[-1]][1].append(path)
    return best


def symmetric(w):
    return [[int(bool(w[i][j] or w[j][i])) for j in range(len(w))] for i in range(len(w))]


def without(w, node):
    return [[x for j, x in enumerate(row) if j != node] for i, row in enumerate(w) if i != node]
