from django.contrib.auth.views import LogoutView
from django.urls import path

from dashboard.views import accounts

urlpatterns = [
    path("login/", accounts.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(next_page="dashboard:login"), name="logout"),
    path("password/", accounts.ChangePassword.as_view(), name="password"),
]
