from rest_framework import generics, serializers

from accounts.api.authentication import caller
from accounts.models import Organisation, Person
from vocabularies.api.views import ListPages


class PersonSerializer(serializers.ModelSerializer[Person]):
    class Meta:
        model = Person
        fields = ["email", "name", "phone", "organisation", "role", "is_admin"]


class OrganisationSerializer(serializers.ModelSerializer[Organisation]):
    class Meta:
        model = Organisation
        fields = ["code", "name", "kind", "category", "sector", "country"]


class Me(generics.RetrieveAPIView[Person]):
    serializer_class = PersonSerializer

    def get_object(self) -> Person:
        return caller(self.request)


class OrganisationList(generics.ListAPIView[Organisation]):
    queryset = Organisation.objects.all()
    serializer_class = OrganisationSerializer
    pagination_class = ListPages
