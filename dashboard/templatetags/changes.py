from django import template

from dashboard.wording import history

register = template.Library()
register.filter("differences", history.differences)
