"""The indicators of one good, straight from their definitions."""


def herfindahl(amounts):
    return sum((x / sum(amounts)) ** 2 for x in amounts)


def indicators(flows, members):
    """`flows` maps (exporter, importer) to an amount. The bloc must import something."""
    imports, world, inside, exports = {}, {}, 0, 0
    for (u, v), amount in flows.items():
        if u in members and v in members:
            inside += amount
            continue
        exporter = "the bloc" if u in members else u
        world[exporter] = world.get(exporter, 0) + amount
        if u in members:
            exports += amount
        elif v in members:
            imports[u] = imports.get(u, 0) + amount
    total = sum(imports.values())
    return {
        "imports": total,
        "concentration": herfindahl(imports.values()),
        "outside": total / (total + inside),
        "substitution": total / (exports + inside) if exports + inside else float("inf"),
        "world_concentration": herfindahl(world.values()),
        "supplier_share": max(imports.values()) / total,
    }
