import { type ApiServer, type ApiServerOptions, type Reply, startApiServer } from "./api-server.js";

const KEY = "AKIADUMMY";

export function sesError(status: number, name: string, message: string, headers = {}): Reply {
  return { status, headers: { "x-amzn-errortype": name, ...headers }, body: { message } };
}

export function startSesServer(options: ApiServerOptions = {}): Promise<ApiServer> {
  return startApiServer(
    {
      env: (url) => ({
        AWS_ACCESS_KEY_ID: KEY,
        AWS_SECRET_ACCESS_KEY: "dummy-secret-key",
        AWS_REGION: "us-east-1",
        AWS_ENDPOINT_URL: url,
        AWS_EC2_METADATA_DISABLED: "true",
      }),
      handle({ path, headers, raw }, accept) {
        if (path !== "/v2/email/outbound-emails") return sesError(404, "UnknownOperationException", path);
        if (!headers.authorization?.includes(`Credential=${KEY}/`)) {
          return sesError(
            403,
            "UnrecognizedClientException",
            `The token is invalid: ${headers.authorization}`,
          );
        }
        const body = JSON.parse(raw);
        const { Subject, Body, Headers = [] } = body.Content.Simple;
        const ascii = [
          body.FromEmailAddress,
          ...body.Destination.ToAddresses,
          ...Headers.map(({ Value }) => Value),
        ];
        const tags = (body.EmailTags ?? []).map(({ Value }) => Value);
        if (
          !ascii.every((value) => /^[ -~]{1,870}$/.test(value)) ||
          !tags.every((tag) => /^[\w-]{1,256}$/.test(tag))
        ) {
          return sesError(400, "BadRequestException", "An address, header or tag is not allowed");
        }
        const MessageId = accept({
          to: body.Destination.ToAddresses[0],
          subject: Subject.Data,
          html: Body.Html?.Data,
          text: Body.Text?.Data,
          body,
        });
        return { status: 200, body: { MessageId } };
      },
    },
    options,
  );
}
