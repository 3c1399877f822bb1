import { CodeBlock, dracula, Head, Html, Markdown, Text } from "react-email";

export default function Measured({ name, city, plan }: { name?: string; city?: string; plan?: string }) {
  return (
    <Html>
      <Head>
        <title>{name}</title>
      </Head>
      <Text>{name}</Text>
      <pre>
        <code>{city}</code>
      </pre>
      <table data-text-format="dataTable">
        <tbody>
          <tr>
            <td>{name}</td>
            <td>{city}</td>
          </tr>
          <tr>
            <td>Plan</td>
            <td>{plan}</td>
          </tr>
        </tbody>
      </table>
      <Markdown>{"Some **static** copy"}</Markdown>
      <CodeBlock language="javascript" theme={dracula} code="let a = 1;" />
    </Html>
  );
}
