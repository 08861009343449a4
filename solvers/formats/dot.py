"""A net as a Graphviz drawing, in the plant's names."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator

from solvers.nets.net import Kind, Net, Place

_FILL = {Kind.RESOURCE: "#fff3cd", Kind.OPERATION: "#cfe2ff", Kind.START: "#d1e7dd", Kind.END: "#d1e7dd"}
_LABEL_WIDTH = 16
_HEAD = """\
  graph [rankdir=LR, fontname="Helvetica", fontsize=12, nodesep=0.6, ranksep=0.45, forcelabels=true, newrank=true];
  node [fontname="Helvetica", fontsize=10, style=filled, fixedsize=true];
  edge [fontname="Helvetica", fontsize=10, arrowsize=0.6, color="#495057"];"""


def nodes_of(net: Net, job_type: str | None) -> tuple[list[int], list[int]]:
    """The places and transitions of the whole net, or one job type's transitions with the places that they touch."""
    if job_type is None:
        return list(range(len(net.places))), list(range(len(net.transitions)))
    transitions = [index for index, transition in enumerate(net.transitions) if transition.job_type == job_type]
    places = {place for t in transitions for place, _ in (*net.transitions[t].pre, *net.transitions[t].post)}
    return sorted(places), transitions


def write_dot(net: Net, *, job_type: str | None = None, tokens: bool = True) -> str:
    """Place i has the id `p<i>` and transition i `t<i>`. Each job type is a cluster."""
    places, transitions = nodes_of(net, job_type)
    clusters: dict[str | None, list[str]] = defaultdict(list)
    for index in places:
        place = net.places[index]
        clusters[place.job_type if job_type in (None, place.job_type) else None].append(_place(index, place, tokens))
    for index in transitions:
        transition = net.transitions[index]
        clusters[transition.job_type].append(
            f't{index} [id="t{index}", shape=box, width=0.1, height=0.4, fillcolor="#343a40", label="", '
            f'xlabel="{transition.name}", fontcolor="#6c757d", tooltip={_quote(transition.label)}];'
        )
    lines = ["digraph net {", _HEAD, *(f"  {node}" for node in clusters.pop(None, ()))]
    for number, (name, nodes) in enumerate(clusters.items()):
        lines.append(
            f'  subgraph cluster_{number} {{ label={_quote(name or "")}; labeljust=l; color="#ced4da"; margin=24;'
        )
        lines += [*(f"    {node}" for node in nodes), "  }"]
    lines += [f"  {arc}" for index in transitions for arc in _arcs(net, index)]
    return "\n".join([*lines, "}", ""])


def _place(index: int, place: Place, tokens: bool) -> str:
    text = place.label.removeprefix(f"{place.job_type} ") + (f" ({place.delay})" if place.delay else "")
    caption = _quote("\n".join(textwrap.wrap(text, _LABEL_WIDTH, max_lines=4, placeholder="…")))
    return (
        f'p{index} [id="p{index}", shape=circle, width=0.4, fillcolor="{_FILL.get(place.kind, "white")}", '
        f'label="{place.initial if tokens and place.initial else ""}", xlabel={caption}, '
        f"tooltip={_quote(f'{place.name}: {place.label}')}];"
    )


def _arcs(net: Net, index: int) -> Iterator[str]:
    """The lots' ways set the layout. Arcs of machines, and those that close a cycle, are drawn in afterwards."""
    transition = net.transitions[index]
    for arcs, template in ((transition.pre, "p{place} -> t{index}"), (transition.post, "t{index} -> p{place}")):
        for at, weight in arcs:
            place = net.places[at]
            styles = [f'label="{weight}"'] * (weight > 1)
            if place.kind is Kind.RESOURCE:
                styles.append('color="#c9a227", weight=0')
            if place.initial and arcs is transition.post:
                styles.append("constraint=false")
            yield template.format(place=at, index=index) + (f" [{', '.join(styles)}];" if styles else ";")


def _quote(text: str) -> str:
    """A string that Graphviz shows as it is, although it reads backslashes and HTML entities in labels."""
    lines = ("".join(char if char.isprintable() else " " for char in line) for line in text.split("\n"))
    escaped = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'
