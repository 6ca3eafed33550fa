import base64
import json
import time
from urllib.parse import parse_qs, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.servers import Receiver


class Provider(Receiver):
    """An OpenID Connect provider that signs in whoever `claims` describes."""

    key = rsa.generate_private_key(65537, 2048)
    claims = None
    # In place of the claims, where userinfo says something else than the ID token.
    userinfo = None
    is_secret_expired = False

    def answer(self, handler):
        url = urlsplit(handler.path)
        query = {name: values[0] for name, values in parse_qs(url.query).items()}
        if url.path == "/authorize":
            self.nonce = {"nonce": query["nonce"]} if "nonce" in query else {}
            handler.send_response(302)
            handler.send_header(
                "Location", f"{query['redirect_uri']}?{urlencode({'code': 'c', 'state': query['state']})}"
            )
            return handler.end_headers()
        if url.path == "/token" and self.is_secret_expired:
            handler.send_response(401)
            handler.end_headers()
            return handler.wfile.write(b'{"error": "invalid_client"}')
        handler.send_response(200)
        handler.send_header("Content-Type", "application/json")
        handler.end_headers()
        return handler.wfile.write(json.dumps(self.document(url.path)).encode())

    def document(self, path):
        if path == "/token":
            request = self.requests[-1]
            assert (
                "s3cret"
                in request.body.decode()
                + base64.b64decode(request.headers.get("Authorization", "")[6:]).decode()
            )
            claims = {
                "iss": self.address,
                "aud": "cwa",
                "iat": int(time.time()),
                "exp": int(time.time()) + 60,
            }
            token = jwt.encode(claims | self.claims | self.nonce, self.key, "RS256", headers={"kid": "1"})
            return {"access_token": "a", "token_type": "Bearer", "id_token": token}
        if path == "/keys":
            return {
                "keys": [
                    jwt.algorithms.RSAAlgorithm.to_jwk(self.key.public_key(), as_dict=True) | {"kid": "1"}
                ]
            }
        places = {
            "authorization_endpoint": "authorize",
            "token_endpoint": "token",
            "userinfo_endpoint": "me",
            "jwks_uri": "keys",
        }
        return (
            self.userinfo or self.claims
            if path == "/me"
            else {"issuer": self.address}
            | {name: f"{self.address}/{place}" for name, place in places.items()}
        )
