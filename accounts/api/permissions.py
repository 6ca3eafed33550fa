from rest_framework.permissions import BasePermission, IsAuthenticated
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts.api.authentication import caller
from accounts.guards import MEMBERS_ONLY


class IsMember(BasePermission):
    message = MEMBERS_ONLY

    def has_permission(self, request: Request, view: APIView) -> bool:
        return caller(request).organisation is not None


class MemberView(APIView):
    permission_classes = (IsAuthenticated, IsMember)
