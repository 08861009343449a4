from django.contrib.auth.views import LogoutView
from django.urls import path

from dashboard.views.accounts import accounts, users

urlpatterns = [
    path("login/", accounts.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", accounts.ChangePassword.as_view(), name="password"),
    path("users/", users.users, name="users"),
    path("users/add/", users.user, name="user-add"),
    path("users/<int:pk>/", users.user, name="user"),
]
