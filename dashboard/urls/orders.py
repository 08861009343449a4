from django.urls import path
from django.views.decorators.http import require_POST

from dashboard.views.common.access import plant_view
from dashboard.views.orders import move_over, order_entry, order_routes, orders

ORDERS = "plants/<slug:code>/orders"

urlpatterns = [
    path(f"{ORDERS}/", orders.orders, name="orders"),
    path(f"{ORDERS}/bulk/", orders.bulk, name="orders-bulk"),
    path(f"{ORDERS}/add/", order_entry.add, name="order-add"),
    path(f"{ORDERS}/<int:pk>/", order_entry.order, name="order"),
    path(f"{ORDERS}/one-off/", order_routes.one_off, name="order-one-off"),
    path(f"{ORDERS}/<int:pk>/routes/", order_routes.change_routes, name="order-routes"),
    path(f"{ORDERS}/<int:pk>/move-over/", move_over.move_over, name="order-move-over"),
    path(f"{ORDERS}/<int:pk>/lots/<int:lot>/rework/", order_routes.rework, name="order-rework"),
    path(f"{ORDERS}/<int:pk>/delete/", plant_view()(require_POST(order_entry.EDITOR.delete)), name="order-delete"),
]
