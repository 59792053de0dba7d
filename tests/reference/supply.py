"""Origins and shortfalls, by following the goods round after round."""

ROUNDS = 3000


def fitted(w, production):
    """Scales down the exports of each node that sends more than it has, until none does."""
    n = len(w)
    w = [list(map(float, row)) for row in w]
    for _ in range(ROUNDS):
        supply = [production[j] + sum(w[i][j] for i in range(n)) for j in range(n)]
        over = [i for i in range(n) if sum(w[i]) > supply[i] * (1 + 1e-14)]
        if not over:
            break
        for i in over:
            w[i] = [x * supply[i] / sum(w[i]) for x in w[i]]
    return w, supply


def implied(w):
    return [max(0, sum(w[i]) - sum(row[i] for row in w)) for i in range(len(w))]


def _used(w, supply, made, kept):
    """Hands on what each node gets in the shares of its exports; the rest it uses."""
    n = len(w)
    used, moving = [0.0] * n, list(made)
    for _ in range(ROUNDS):
        shares = [x / own if own > 1e-13 else 0 for x, own in zip(moving, supply, strict=True)]
        used = [used[j] + shares[j] * (supply[j] - sum(w[j])) for j in range(n)]
        moving = [sum(shares[i] * w[i][j] * kept(i, j) for i in range(n)) for j in range(n)]
        if sum(moving) < 1e-15:
            break
    return used


def origins(w, production):
    w, supply = fitted(w, production)
    alone = ([x * (k == i) for k, x in enumerate(production)] for i in range(len(w)))
    return [_used(w, supply, made, lambda i, j: 1) for made in alone]


def shortfall(w, production, withheld):
    w, supply = fitted(w, production)
    before = _used(w, supply, production, lambda i, j: 1)
    after = _used(w, supply, production, lambda i, j: 1 - withheld(i, j))
    return [x - y for x, y in zip(before, after, strict=True)]
