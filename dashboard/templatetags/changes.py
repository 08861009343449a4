from django import template

from dashboard import history

register = template.Library()
register.filter("differences", history.differences)
