"""A net as a Graphviz drawing, in the plant's names."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from solvers.formats.printing import printable
from solvers.nets.net import Net, Place, PlaceKind

_FILL = {
    PlaceKind.RESOURCE: "#fff3cd",
    PlaceKind.OPERATION: "#cfe2ff",
    PlaceKind.START: "#d1e7dd",
    PlaceKind.END: "#d1e7dd",
}
_LABEL_WIDTH = 16
_HEAD = """\
  graph [rankdir=LR, fontname="Helvetica", fontsize=12, nodesep=0.05, ranksep=0.1, newrank=true, labeljust=l];
  node [fontname="Helvetica", fontsize=10, style=filled, fixedsize=shape];
  edge [fontname="Helvetica", fontsize=10, arrowsize=0.6, color="#495057"];"""


def nodes_of(net: Net, job_type: str | None) -> tuple[list[int], list[int]]:
    """The places and transitions of the whole net, or one job type's transitions with the places that they touch."""
    if job_type is None:
        return list(range(len(net.places))), list(range(len(net.transitions)))
    transitions = [index for index, transition in enumerate(net.transitions) if transition.job_type == job_type]
    places = {place for t in transitions for place, _ in (*net.transitions[t].pre, *net.transitions[t].post)}
    return sorted(places), transitions


def write_dot(net: Net, *, job_type: str | None = None, bare: bool = False) -> str:
    """Place i has the id `p<i>` and transition i `t<i>`. Each job type is a cluster, and the machines are a row.

    A `bare` drawing lacks the tokens and the machines' arcs. Those arcs cross the whole net and pull it apart, so it
    comes out far smaller if they are added after the layout.
    """
    places, transitions = nodes_of(net, job_type)
    clusters: dict[str | None, list[str]] = defaultdict(list)
    for index in places:
        place = net.places[index]
        clusters[place.job_type if job_type in (None, place.job_type) else None].append(_place(index, place, not bare))
    for index in transitions:
        transition = net.transitions[index]
        clusters[transition.job_type].append(
            f't{index} [id="t{index}", shape=box, width=0.1, height=0.4, fillcolor="#343a40", fontcolor="#6c757d", '
            f"label={_caption([transition.name])}, tooltip={_quote(transition.label)}];"
        )
    lines = ["digraph net {", _HEAD, *(f"  {node}" for node in clusters.pop(None, ()))]
    for number, (name, nodes) in enumerate(reversed(clusters.items())):  # Graphviz stacks them from the bottom.
        lines.append(f'  subgraph cluster_{number} {{ label={_quote(name or "")}; color="#ced4da"; margin=6;')
        lines += [*(f"    {node}" for node in nodes), "  }"]
    lines += [f"  {arc}" for arc in _row_of_machine(net, transitions)]
    lines += [f"  {arc}" for index in transitions for arc in _arcs(net, index, machines=not bare)]
    return "\n".join([*lines, "}", ""])


def _row_of_machine(net: Net, transitions: list[int]) -> Iterator[str]:
    """Unseen arcs that line the machines up, in the order in which they are first taken."""
    taken = (place for index in transitions for place, _ in (*net.transitions[index].pre, *net.transitions[index].post))
    machines = dict.fromkeys(place for place in taken if net.places[place].kind is PlaceKind.RESOURCE)
    return (f"p{left} -> p{right} [style=invis, minlen=3];" for left, right in pairwise(machines))


def _place(index: int, place: Place, tokens: bool) -> str:
    text = place.label.removeprefix(f"{place.job_type} ") + (f" ({place.delay})" if place.delay else "")
    lines = textwrap.wrap(text, _LABEL_WIDTH, max_lines=4, placeholder="…")
    return (
        f'p{index} [id="p{index}", shape=circle, width=0.4, fillcolor="{_FILL.get(place.kind, "white")}", '
        f"label={_caption(lines, inside=str(place.initial) if tokens and place.initial else '')}, "
        f"tooltip={_quote(f'{place.name}: {place.label}')}];"
    )


def _caption(lines: list[str], inside: str = "") -> str:
    """Graphviz centres a label on its node, so blank lines above push these below the shape."""
    return _quote("\n".join([*[" "] * (len(lines) + 1), inside or " ", " ", *lines]))


def _arcs(net: Net, index: int, *, machines: bool) -> Iterator[str]:
    """The lots' ways set the layout. Arcs of machines, and those that close a cycle, have no say in it."""
    transition = net.transitions[index]
    for arcs, template in ((transition.pre, "p{place} -> t{index}"), (transition.post, "t{index} -> p{place}")):
        for at, weight in arcs:
            place = net.places[at]
            of_machine = place.kind is PlaceKind.RESOURCE
            if of_machine and not machines:
                continue
            styles = [f'label="{weight}"'] * (weight > 1)
            if of_machine:
                styles.append('color="#c9a227"')
            if of_machine or (place.initial and arcs is transition.post):
                styles.append("constraint=false")
            yield template.format(place=at, index=index) + (f" [{', '.join(styles)}];" if styles else ";")


def _quote(text: str) -> str:
    """A string that Graphviz shows as it is, although it reads backslashes and HTML entities in labels."""
    lines = map(printable, text.split("\n"))
    escaped = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'
