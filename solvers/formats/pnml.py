"""A net as PNML (ISO/IEC 15909-2), the exchange format of Petri net tools."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from solvers.formats.printing import printable
from solvers.nets.net import Net

_NAMESPACE = "http://www.pnml.org/version-2009/grammar/pnml"
_PLACE_TRANSITION_NET = "http://www.pnml.org/version-2009/grammar/ptnet"


def write_pnml(net: Net, name: str = "") -> str:
    """A place/transition net whose ids are the node names. That grammar has no time, so delays are tool-specific."""
    root = Element("pnml", xmlns=_NAMESPACE)
    body = SubElement(root, "net", id="net", type=_PLACE_TRANSITION_NET)
    _annotate(body, "name", name or "net")
    page = SubElement(body, "page", id="page")
    for place in net.places:
        node = SubElement(page, "place", id=place.name)
        _annotate(node, "name", place.label)
        if place.initial:
            _annotate(node, "initialMarking", str(place.initial))
        if place.delay:
            SubElement(SubElement(node, "toolspecific", tool="Petrishop", version="1"), "delay").text = str(place.delay)
    for transition in net.transitions:
        _annotate(SubElement(page, "transition", id=transition.name), "name", transition.label)
    for transition in net.transitions:
        for index, weight in transition.pre:
            _arc(page, net.places[index].name, transition.name, weight)
        for index, weight in transition.post:
            _arc(page, transition.name, net.places[index].name, weight)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _arc(page: Element, source: str, target: str, weight: int) -> None:
    arc = SubElement(page, "arc", id=f"{source}-{target}", source=source, target=target)
    if weight > 1:
        _annotate(arc, "inscription", str(weight))


def _annotate(parent: Element, tag: str, text: str) -> None:
    SubElement(SubElement(parent, tag), "text").text = printable(text)
