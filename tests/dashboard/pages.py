"""Using a page as a browser would: reading its text, and sending one of its forms with a few fields changed."""

from html.parser import HTMLParser
from urllib.parse import urljoin


class Page(HTMLParser):
    """The text, elements and POST forms of a page's `<main>`."""

    def __init__(self, client, response):
        super().__init__()
        self.client, self.status = client, response.status_code
        self.address = response.wsgi_request.get_full_path()
        self.html = response.content.decode()
        self.words, self.tags, self.forms, self.rows = [], [], [], []
        self._fields = self._select = self._textarea = None
        self.feed(self.html.partition("<main")[2].partition("</main>")[0])

    @property
    def text(self):
        return " ".join(" ".join(self.words).split())

    @property
    def fields(self):
        """What the page's main form holds: the one with the most fields."""
        return max(self.forms, key=lambda form: len(form[1]))[1]

    def submit(self, changes=None, **named):
        action, fields = max(self.forms, key=lambda form: len(form[1]))
        data = {name: value for name, value in {**fields, **(changes or {}), **named}.items() if value is not None}
        return send(self.client, urljoin(self.address, action), data)

    def press(self, verb):
        action, fields = next(form for form in self.forms if form[0].endswith(f"/{verb}/"))
        return send(self.client, action, fields)

    def delete(self):
        return self.press("delete")

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append((tag, attributes))
        if tag == "form":
            self._fields = {}
            if attributes.get("method") == "post":
                self.forms.append((attributes.get("action", ""), self._fields))
        elif tag == "th" and attributes.get("scope") == "row":
            self.rows.append(None)
        elif tag == "select":
            self._select = attributes["name"]
        elif tag == "option" and self._select and ("selected" in attributes or self._select not in self._fields):
            self._fields[self._select] = [attributes["value"]]
        elif tag == "textarea":
            self._textarea = attributes["name"]
        elif tag == "input" and "name" in attributes:
            tickable = attributes.get("type") in ("checkbox", "radio")
            if "checked" in attributes or not tickable:
                self._fields.setdefault(attributes["name"], []).append(attributes.get("value", "on" * tickable))

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._select = self._textarea = None

    def handle_data(self, data):
        if self._textarea:
            self._fields[self._textarea] = [data]
        elif not self._select:
            self.words.append(data)
        if self.rows and self.rows[-1] is None and data.strip():
            self.rows[-1] = data.strip()


def visit(client, address):
    return Page(client, client.get(address, follow=True))


def send(client, address, data):
    return Page(client, client.post(address, data, follow=True))
