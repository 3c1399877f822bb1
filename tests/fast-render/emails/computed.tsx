import { Body, Button, Head, Heading, Html, Img, Link, Preview, Text } from "react-email";

interface Props {
  name?: string;
  city?: string;
  plan?: string;
  url?: string;
  amount?: number;
  tags?: string[];
}

const money = new Intl.NumberFormat("en-GB", { style: "currency", currency: "GBP" });
const signature = <Text>The team</Text>;

export const subject = "Hello {{name}}";

export default function Computed({ name = "there", city = "", plan, url, amount = 0, tags = [] }: Props) {
  const rows = [];
  for (const tag of tags) rows.push(<li key={rows.length}>{tag}</li>);
  let greeting = "Hi";
  if (name.length > 12) greeting = "Dear";
  return (
    <Html>
      <Head />
      <Preview>News for {name}</Preview>
      <Body>
        <Heading>{name.toUpperCase()}</Heading>
        <Text style={{ color: plan ? "green" : "grey" }}>
          {greeting} {name.slice(0, 5)}
          {city}, you owe {money.format(amount)} ({amount}).
        </Text>
        <Button href={`https://example.com/?name=${encodeURIComponent(name)}&copy=1`}>{plan}</Button>
        <Link href={url}>{url}</Link>
        <Link href={url}>{city}</Link>
        <a href="https://example.com">{url}</a>
        <Img src={url || undefined} alt={name} title={tags.join(", ")} />
        <ol>{rows}</ol>
        <ul>{city}</ul>
        <blockquote>{plan}</blockquote>
        {signature}
      </Body>
    </Html>
  );
}
