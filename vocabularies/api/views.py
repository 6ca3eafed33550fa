from typing import Any

from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from vocabularies.api.conventions import CursorPages
from vocabularies.models import Hazard, Sector
from vocabularies.suggestions import suggest_hazards


class ListPages(CursorPages):
    """The lists are short, and clients want them whole."""

    page_size = 200


class SectorSerializer(serializers.ModelSerializer[Sector]):
    label = serializers.CharField(source="__str__")  # type: ignore[assignment]

    class Meta:
        model = Sector
        fields = ["code", "sector", "subsector", "entity_type", "source", "is_national", "label"]


class HazardSerializer(serializers.ModelSerializer[Hazard]):
    label = serializers.CharField(source="__str__")  # type: ignore[assignment]

    class Meta:
        model = Hazard
        fields = ["code", "term", "older_term", "synonyms", "cap_categories", "is_national", "label"]


class SectorList(generics.ListAPIView[Sector]):
    queryset = Sector.objects.filter(retired=False)
    serializer_class = SectorSerializer
    pagination_class = ListPages


class HazardList(generics.ListAPIView[Hazard]):
    queryset = Hazard.objects.filter(retired=False)
    serializer_class = HazardSerializer
    pagination_class = ListPages

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        words = request.query_params.get("q", "").strip()
        if not words:
            return super().list(request, *args, **kwargs)
        return Response({"results": HazardSerializer(suggest_hazards(words), many=True).data, "next": None})
